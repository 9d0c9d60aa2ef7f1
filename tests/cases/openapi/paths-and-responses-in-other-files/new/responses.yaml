'200':
  description: The count
  content: {application/json: {schema: {type: integer, maximum: 99}}}
