openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    get:
      parameters: [{$ref: 'https://example.com/common.yaml#/Trace'}]
      responses:
        '200': {$ref: 'https://example.com/common.yaml#/Page'}
        '404': {$ref: '#/components/responses/Gone'}
    post:
      requestBody: {$ref: 'https://example.com/common.yaml#/Loan'}
      responses: {'204': {description: Done}}
  /holds: {$ref: 'https://example.com/holds.yaml'}
  /fees: {$ref: 'https://example.com/fees.yaml'}
components:
  responses:
    Gone: {description: Gone}
