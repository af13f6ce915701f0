/** As a parent is told. A test keeps the version that of this package. */
export const IMPLEMENTATION = { name: 'wayleave', version: '0.1.0' } as const;
