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
      required: [reader]
      properties:
        reader: {$ref: '#/components/schemas/Reader'}
    Response:
      type: object
      required: [reader]
      properties:
        reader: {$ref: '#/components/schemas/Reader'}
    Reader:
      type: object
      properties:
        card: {type: string}
