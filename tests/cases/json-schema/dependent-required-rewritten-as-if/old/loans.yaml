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
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Response'}
components:
  schemas:
    Request:
      type: object
      dependentRequired: {isbn: [title]}
      properties:
        isbn: {type: string}
        title: {type: string}
    Response:
      type: object
      dependentRequired: {isbn: [title]}
      properties:
        isbn: {type: string}
        title: {type: string}
