import { secondsIn, signToken } from "../../features/auth/sign-token.ts";
import { SAFE_SECRET_LENGTH } from "../../features/auth/token-options.ts";
import { command, UsageError } from "../command.ts";
import { RUN_FLAGS } from "../flags.ts";
import { objectIn } from "../object-flag.ts";

export const token = command({
  summary: "sign a token with --jwt-secret, and print it",
  takes: "",
  example: "token --sub u1 --role editor --jwt-secret $SECRET",
  flags: {
    sub: { kind: "text", value: "ID", help: "who the caller is: $auth.sub in rules" },
    role: { kind: "texts", value: "ROLE", help: "one of the caller's roles (repeatable)" },
    claims: { kind: "text", value: "JSON", help: "further claims, as an object" },
    expiresIn: { kind: "text", value: "TIME", help: "how long it lasts, such as 15m or 30d (default: 1d)" },
    jwtSecret: RUN_FLAGS.jwtSecret,
    jwtAudience: RUN_FLAGS.jwtAudience,
    jwtIssuer: RUN_FLAGS.jwtIssuer,
    jwtRolesClaim: RUN_FLAGS.jwtRolesClaim,
  },
  async run(_, { sub, role, claims, expiresIn, ...options }) {
    if (!options.jwtSecret)
      throw new UsageError("--jwt-secret is missing. Give the server's secret, or set ENGINE_JWT_SECRET.");
    if (expiresIn !== undefined && secondsIn(expiresIn) === undefined)
      throw new UsageError("--expires-in takes seconds, or a number with s, m, h, d, w or y, such as 30d.");
    const further = objectIn("--claims", claims, '{"team": "t1"}');
    const all = { ...further, ...(sub !== undefined && { sub }), ...(role && { roles: role }) };

    if (options.jwtSecret.length < SAFE_SECRET_LENGTH)
      console.error(
        `warning: a secret of under ${SAFE_SECRET_LENGTH} characters can be guessed from a token.`,
      );
    console.log(await signToken(options, all, expiresIn));
  },
});
