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
        mail: {type: string, format: email, minLength: 1, maxLength: 254}
        host: {type: string, format: ipv6, maxLength: 45}
        link: {type: string, format: uri, minLength: 1}
        card: {type: string, format: uuid, maxLength: 36}
        count: {type: integer, format: uint32, minimum: 0}
        fine: {type: number, format: float, maximum: 3.402823e+38}
