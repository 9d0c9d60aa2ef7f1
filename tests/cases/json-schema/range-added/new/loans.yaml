openapi: 3.0.3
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
      properties:
        days: {type: integer, minimum: 1, maximum: 28}
        note: {type: string, minLength: 1, maxLength: 9}
        tags: {type: array, items: {type: string}, minItems: 1, maxItems: 2}
