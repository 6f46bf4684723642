export { signDetached, type SigningRequest } from './sign.ts';
export { verifyDetached, type VerificationRequest } from './verify.ts';
