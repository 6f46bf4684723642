export { areAttributesDefused, defuseAttributes, keptFilters, type KeptFilters } from './overrides.ts';
export { attributeFiles, readConversions, shipsAttributes, type Conversions } from './shipped.ts';
