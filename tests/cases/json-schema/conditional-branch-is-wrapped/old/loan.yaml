$schema: https://json-schema.org/draft/2020-12/schema
type: object
properties: {id: {type: number}}
oneOf:
  - properties: {days: {type: number}}
  - if: {additionalProperties: false}
    then: {maxProperties: 1}
    else: {properties: {fee: {type: number}}}
