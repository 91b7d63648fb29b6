/** The make-believe account that local events and contexts name. */
export const ACCOUNT = { id: "000000000000", region: "eu-west-1" } as const;
