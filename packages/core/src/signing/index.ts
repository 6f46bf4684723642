export { signDetached } from './sign.ts';
export { verifyDetached } from './verify.ts';
