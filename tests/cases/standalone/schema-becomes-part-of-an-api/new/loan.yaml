$schema: 'http://json-schema.org/draft-07/schema#'
type: object
required: [id]
