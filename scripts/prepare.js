// `npm install git+...` runs this to build the command. pnpm runs it too, on every install, and must not start again.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!process.env.npm_execpath?.includes("pnpm") && !existsSync("apps/cli/dist/main.js")) {
  // Where and what the outer install installs must not steer the build. `CI` lets pnpm replace npm's node_modules.
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_config_(global|prefix|location|omit|force)/i.test(name),
  );
  execSync("npm run setup", { stdio: "inherit", env: { ...Object.fromEntries(inherited), CI: "true" } });
}
