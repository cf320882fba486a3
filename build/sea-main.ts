// The executable's main script. Node can load only this one, so it runs the others from the assets.
import { embeddedAsset } from "../engine/base/embedded-asset.ts";
import { scriptRunner } from "./script-runner.ts";

scriptRunner(embeddedAsset).run("engine");
