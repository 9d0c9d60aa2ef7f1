$schema: 'http://json-schema.org/draft-07/schema#'
properties: {member: {$ref: member.yaml}}
