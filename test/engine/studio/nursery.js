/** A plant nursery, with a field of each kind that the studio has an input for. */
export const schema = `
"A plant that the nursery sells."
type Plant @display(field: "name") {
  id: Int!
  name: String! @unique @constraint(minLength: 2, maxLength: 80)
  light: Light! @default(value: SUN)
  price: Decimal!
  stock: Int! @default(value: 0) @constraint(min: 0)
  hardy: Boolean!
  family: Family!
  grower: Grower
  sown: LocalDate
  tags: [String!]
  notes: String
  beds: [Bed!]!
  orders: [OrderLine!]!
}

enum Light { SUN PART_SHADE SHADE }

"A botanical family."
type Family @display(field: "latin") {
  id: Int!
  name: String!
  latin: String!
  plants: [Plant!]!
}

"Who raises our stock."
type Grower {
  id: ID!
  name: String!
  email: Email
  address: Address
  plants: [Plant!]!
}

type Address @embedded {
  town: String!
  postcode: String
}

"A place in the garden."
type Bed @softDelete {
  id: Int!
  label: String!
  plants: [Plant!]!
  readings: [Reading!]!
}

"What a bed's sensor measured."
type Reading {
  id: Int!
  bed: Bed
  takenAt: DateTime
  wateredAt: Time
  moisture: Float
  pulses: BigInt
  frost: Boolean
  raw: JSON
  trace: Blob
  photo: File
}

"A customer's purchase."
type Order @history {
  id: Int!
  customer: String! @search
  version: Int! @version
  lines: [OrderLine!]!
}

"One plant of an order."
type OrderLine {
  order: Order! @id
  plant: Plant! @id
  quantity: Int!
}
`;

const PLANTS = [
  ["English lavender", "SUN", "6.5", 140, true, 1, "moor", ["scented", "bees"]],
  ["Rosemary", "SUN", "5.25", 86, true, 1, "moor", ["herb"]],
  ["Sweet basil", "SUN", "2.75", 0, false, 1, "glass", ["herb"]],
  ["Dog rose", "SUN", "9.9", 32, true, 2, "moor", ["hedge"]],
  ["Wild strawberry", "PART_SHADE", "3.4", 210, true, 2, null, ["fruit"]],
  ["Lady's mantle", "PART_SHADE", "4.8", 57, true, 2, "brook", null],
  ["Hart's tongue", "SHADE", "7.2", 44, true, 3, "brook", ["evergreen"]],
  ["Bird's nest fern", "SHADE", "12", 18, false, 3, "glass", ["indoor"]],
  ["Purple coneflower", "SUN", "5.6", 95, true, 4, "moor", ["bees"]],
  ["Pot marigold", "SUN", "1.95", 320, false, 4, "glass", ["edible"]],
  ["Yarrow", "SUN", "4.1", 73, true, 4, "brook", ["bees"]],
  ["Woodland sage", "PART_SHADE", "5.95", 61, true, 1, "brook", ["bees"]],
];

export const rows = {
  Family: [
    { id: 1, name: "Mints", latin: "Lamiaceae" },
    { id: 2, name: "Roses", latin: "Rosaceae" },
    { id: 3, name: "Spleenworts", latin: "Aspleniaceae" },
    { id: 4, name: "Daisies", latin: "Asteraceae" },
  ],
  Grower: [
    { id: "moor", name: "Moor Farm", email: "moor@example.com", address: { town: "Otley" } },
    { id: "glass", name: "The Glasshouse" },
    { id: "brook", name: "Brookside" },
  ],
  Plant: PLANTS.map(([name, light, price, stock, hardy, family, grower, tags], index) => ({
    ...{ id: index + 1, name, light, price, stock, hardy, family, grower, tags },
    sown: `2024-03-${10 + index}`,
  })),
  Bed: [
    { id: 1, label: "Herb wheel", plants: [1, 2, 3] },
    { id: 2, label: "North wall", plants: [7] },
  ],
  // Many share a value, so that pages in its order must break ties.
  Reading: Array.from({ length: 120 }, (_, index) => ({ id: index + 1, bed: 1, moisture: index % 3 })),
  Order: [
    { id: 1, customer: "École du Parc" },
    { id: 2, customer: "Station garden" },
  ],
  OrderLine: [
    { order: 1, plant: 1, quantity: 12 },
    { order: 1, plant: 4, quantity: 3 },
    { order: 2, plant: 1, quantity: 40 },
  ],
};
