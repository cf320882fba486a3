import type { Feed, FeedMember } from "../../store/feed.ts";

/** The feed of an engine that is alone on its database. */
export function soloFeed(): Feed {
  let member: FeedMember;
  return {
    isShared: false,
    join: (engine) => void (member = engine),
    share() {},
    withdraw() {},
    interests: () => [],
    followed: () => false,
    committed: (notice) => member.receive(notice),
  };
}
