/** The build puts the bundle of `engine/tabs-worker.ts` here. As text, it goes wherever a bundler takes the package. */
const script: string = `throw new Error("Import sdlite/browser from the built package.")`;

export default script;
