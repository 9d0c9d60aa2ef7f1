$schema: 'http://json-schema.org/draft-07/schema#'
$id: 'https://example.com/loan-1.0.yaml'
type: string
