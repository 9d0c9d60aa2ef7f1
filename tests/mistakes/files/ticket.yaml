# It keeps its own draft inside an API of OpenAPI 3.0.
$schema: http://json-schema.org/draft-07/schema#
type: [string, 'null']
