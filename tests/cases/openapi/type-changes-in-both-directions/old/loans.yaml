openapi: 3.0.3
info: {title: Loans, version: 1.0.0}
paths:
  /loans:
    post:
      requestBody:
        content: {application/json: {schema: {$ref: '#/components/schemas/Days'}}}
      responses:
        '200':
          description: The days granted
          content: {application/json: {schema: {$ref: '#/components/schemas/Days'}}}
components:
  schemas:
    Days: {type: string}
