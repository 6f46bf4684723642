export { openTestContext, type TestContext, type TestContextOptions } from './context.ts';
export { commitChange, createPackage, createTarball, writePackaging, type PackageOptions } from './fixtures.ts';
export { Sandbox, type Outcome, type SandboxRunOptions, type Started } from './sandbox.ts';
