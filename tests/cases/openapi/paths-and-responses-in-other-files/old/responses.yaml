'200':
  description: The count
  content: {application/json: {schema: {type: integer, maximum: 9}}}
'206': {description: Some}
