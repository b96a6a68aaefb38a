$schema: https://json-schema.org/draft/2020-12/schema
description: A row of the sample sheet
type: object
properties:
  sample: {type: string, pattern: "^[^/]+$", description: "a name, with no /"}
  reads: {type: string, minLength: 1, description: a file of reads}
  reads2: {type: string, description: "their mates, if they have any"}
required: [sample, reads]
