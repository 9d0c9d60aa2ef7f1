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
        link: {type: string, format: uri}
        card: {type: string, format: uuid}
        count: {type: integer, format: uint32}
        fine: {type: number, format: float}
