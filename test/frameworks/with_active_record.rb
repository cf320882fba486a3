require "active_record"
require "json"

path, action, rows = ARGV
ActiveRecord::Base.establish_connection(adapter: "sqlite3", database: path)
ActiveRecord::Migration.verbose = false

class Item < ActiveRecord::Base
  self.table_name = "item"
end

if action == "find"
  found = JSON.parse(rows).map do |row|
    row.keys.select do |column|
      value = Item.type_for_attribute(column).cast(row[column])
      Item.where(column => value).any? { |item| item.id == row["id"] && item[column] == value }
    end
  end
  puts JSON.generate(version: ActiveRecord.version.to_s, found: found)
else
  ActiveRecord::Schema.define(version: 1) do
    create_table :item do |t|
      t.string :name
      t.datetime :at, precision: 6, index: true
      t.date :day
      t.time :opens, precision: 6
      t.boolean :live
      t.decimal :price, precision: 8, scale: 2
      t.integer :count
    end
  end
  if action == "filled"
    Item.create!(name: "own", at: Time.utc(2020, 1, 1, 1, 2, 3), day: "2020-01-01", opens: "01:02:03", live: true, price: 1.5, count: 1)
  end
end
