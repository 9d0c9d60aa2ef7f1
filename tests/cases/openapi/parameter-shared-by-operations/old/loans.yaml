openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters: [{$ref: '#/components/parameters/Page'}]
      responses: {'204': {description: Done}}
  /fines:
    get:
      parameters: [{$ref: '#/components/parameters/Page'}]
      responses: {'204': {description: Done}}
components:
  parameters:
    Page: {name: page, in: query, required: false, schema: {type: integer}}
