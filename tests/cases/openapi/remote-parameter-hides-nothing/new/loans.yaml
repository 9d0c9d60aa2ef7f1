openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters:
        - {$ref: 'https://example.com/common.yaml#/Trace'}
        - {name: branch, in: query, required: true, schema: {type: string}}
      responses: {'204': {description: Done}}
