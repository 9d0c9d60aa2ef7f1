$schema: https://json-schema.org/draft/2020-12/schema
type: object
properties: {id: {type: number}}
oneOf:
  - properties: {days: {allOf: [{type: number}]}}
  - anyOf:
      - if: {additionalProperties: false}
        then: {maxProperties: 1}
        else: {anyOf: [{properties: {fee: {type: number}}}]}
