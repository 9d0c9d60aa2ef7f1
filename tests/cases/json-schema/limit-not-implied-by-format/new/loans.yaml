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
        mail: {type: string, format: email, maxLength: 20}
        host: {type: string, format: ipv6, maxLength: 39}
        count: {type: integer, format: uint32}
