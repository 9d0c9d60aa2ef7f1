openapi: 3.0.3
info: {title: Loans, description: In the manner of 3GPP}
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
      type: object
      properties:
        paid: {type: boolean, default: false}
