openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /holds:
    x-stability-level: draft
    post:
      parameters: [{$ref: '#/components/parameters/Page'}]
      requestBody:
        content: {application/json: {schema: {$ref: '#/components/schemas/Loan'}}}
      responses: {'204': {description: Done}}
  /loans:
    post:
      parameters: [{$ref: '#/components/parameters/Page'}]
      requestBody:
        content: {application/json: {schema: {$ref: '#/components/schemas/Loan'}}}
      responses: {'204': {description: Done}}
components:
  parameters:
    Page: {name: page, in: query, required: false, schema: {type: integer}}
  schemas:
    Loan: {type: object}
