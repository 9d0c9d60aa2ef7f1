$schema: 'http://json-schema.org/draft-07/schema#'
$id: 'https://example.com/loan-1.1.yaml'
type: string
maxLength: 9
