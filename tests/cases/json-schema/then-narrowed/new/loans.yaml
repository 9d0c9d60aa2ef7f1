openapi: 3.1.0
info: {title: Loans}
paths:
  /loans:
    post:
      requestBody:
        content:
          application/json:
            schema: {$ref: '#/components/schemas/Request'}
      responses:
        '200':
          description: Done
components:
  schemas:
    Request:
      type: object
      if: {required: [kind]}
      then: {properties: {days: {maximum: 14}}}
      properties:
        kind: {type: string}
        days: {type: integer}
