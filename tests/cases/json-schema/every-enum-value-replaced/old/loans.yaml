openapi: 3.0.3
info: {title: Loans}
paths:
  /loans:
    post:
      responses:
        '200':
          description: Done
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Response'}
components:
  schemas:
    Response:
      type: string
      enum: [book, film]
