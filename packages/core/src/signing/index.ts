export { signDetached, signInline } from './sign.ts';
export { verifyDetached } from './verify.ts';
