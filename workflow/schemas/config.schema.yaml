$schema: https://json-schema.org/draft/2020-12/schema
description: The configuration of the nength workflow
type: object
properties:
  graph: {type: string, minLength: 1, description: "a GFA or a GBZ, compressed or not"}
  samples: {type: string, minLength: 1, description: the sample sheet}
  results: {type: string, minLength: 1, description: the folder to write in}
  max_bases:
    type: [integer, string]
    minimum: 1
    pattern: "^[0-9][0-9,_.]* *[KMGTkmgt]?[IiBbPp]*$"
    description: the most bases in one shard, such as 250M
  build: {type: [string, "null"], description: options for `nength build`}
  command: {enum: [query, locate]}
  format: {enum: [tsv, jsonl, gaf, bed, bandage, matrix, coverage]}
  options: {type: [string, "null"], description: other options for the command}
  threads: {type: integer, minimum: 1}
required: [graph, samples, results, max_bases, command, format, threads]
