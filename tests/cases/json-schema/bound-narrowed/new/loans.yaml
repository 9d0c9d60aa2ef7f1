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
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Response'}
components:
  schemas:
    Request:
      type: object
      properties:
        days: {type: integer, maximum: 14}
        note: {type: string, maxLength: 4}
        fine: {type: integer, multipleOf: 5}
    Response:
      type: object
      properties:
        days: {type: integer, maximum: 14}
        note: {type: string, maxLength: 4}
        fine: {type: integer, multipleOf: 5}
