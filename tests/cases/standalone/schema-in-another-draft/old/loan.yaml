$schema: 'http://json-schema.org/draft-04/schema#'
type: number
minimum: 0
exclusiveMinimum: true
