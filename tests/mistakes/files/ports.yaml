get:
  #! error[invalid-structure] used twice
  operationId: list
  #! error[invalid-structure] the security scheme `key` is not defined
  security: [{key: []}]
  parameters:
    - {name: page, in: query, schema: {}}
    #! error[invalid-structure] listed twice
    - {name: page, in: query, schema: {}}
  responses: {'204': {description: None}}
