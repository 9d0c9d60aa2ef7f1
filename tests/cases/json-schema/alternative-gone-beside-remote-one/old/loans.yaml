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
      oneOf:
        - {$ref: 'https://example.com/people.yaml#/Reader'}
        - {type: string}
        - {type: integer}
    Response:
      oneOf:
        - {$ref: 'https://example.com/people.yaml#/Reader'}
        - {type: string}
        - {type: integer}
