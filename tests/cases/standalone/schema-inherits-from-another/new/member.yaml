$schema: 'http://json-schema.org/draft-07/schema#'
type: integer
