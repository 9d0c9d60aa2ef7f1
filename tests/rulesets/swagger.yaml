swagger: '2.0'
info: {title: t, version: '1'}
host: example.com/
schemes: []
consumes: [multipart/form-data]
securityDefinitions:
  o: {type: oauth2, flow: implicit, authorizationUrl: 'https://ferry.example', scopes: {r: r}}
paths:
  /a:
    post:
      security:
        - n: []
        - o:
            - x
      parameters:
        - {name: a, in: formData, type: integer, x-example: x}
        - {name: b, in: body, schema: {type: string, example: 1}}
        - {name: c, in: body, schema: {type: string, x-example: 1}}
        - {name: d, in: query, type: integer, default: x}
        - {name: e, in: query, type: array}
      responses:
        200:
          description: x
          schema: {$ref: '#/definitions/A'}
          examples:
            application/json:
              k: 1
            text/xml: '<a/>'
    put:
      consumes: [application/json]
      parameters:
        - {name: a, in: formData, type: integer}
      responses: {}
definitions:
  A:
    type: object
    discriminator: k
    properties:
      k: {type: string}
  B:
    discriminator: z
    anyOf: []
    oneOf:
      - type: string
        x-nullable: true
        enum: [a, null]
        example: null
      - type: string
        nullable: true
        enum: [a, null]
