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
        mail: {type: string, format: email}
        host: {type: string, format: ipv6}
        count: {type: integer, format: int32}
