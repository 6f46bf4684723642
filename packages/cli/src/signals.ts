export const relayedSignals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
