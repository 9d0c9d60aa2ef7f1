openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters: [{name: trace, in: header, schema: {type: string}}]
      responses:
        '200': {$ref: 'https://example.com/common.yaml#/Loans'}
        '404': {$ref: '#/components/responses/Gnoe'}
    post:
      responses: {'204': {description: Done}}
  /holds: {get: {responses: {'204': {description: Done}}}}
  /fines: {$ref: 'https://example.com/fines.yaml'}
components:
  responses:
    Gone: {description: Gone}
