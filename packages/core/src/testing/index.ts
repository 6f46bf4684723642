export { openTestContext, type TestContextOptions } from './context.ts';
export { commitChange, createPackage, createTarball, writePackaging, type PackageOptions } from './fixtures.ts';
export { Sandbox } from './sandbox.ts';
