# Every field that Swagger 2.0 has outside schemas.
swagger: '2.0'
info: {title: Loans, description: Lends books, version: 1.0.0}
host: example.com
basePath: /loans/v1
schemes: [https, wss]
consumes: [application/xml]
produces: [text/csv]
externalDocs: {url: 'https://example.com/guide'}
tags: [{name: loans}]
security: [{key: []}]
paths:
  /loans:
    parameters:
      - {name: X-Branch, in: header, required: true, type: string, maxLength: 9}
    post:
      tags: [loans]
      summary: Lend
      operationId: lend
      deprecated: true
      parameters:
        - {name: loan, in: body, required: true, description: The loan, schema: {type: object}}
        - $ref: '#/parameters/Page'
      responses:
        '200':
          description: The loan
          schema: {type: string}
          headers:
            X-Due: {type: array, collectionFormat: pipes, items: {type: integer}}
          examples: {text/csv: a}
        '404': {$ref: '#/responses/Refused'}
    put:
      schemes: [http, ws]
      consumes: [multipart/form-data]
      produces: [text/plain]
      security: [{member: [read]}, {login: []}]
      parameters:
        - name: shelves
          in: formData
          type: array
          allowEmptyValue: true
          collectionFormat: ssv
          minItems: 1
          maxItems: 9
          uniqueItems: true
          items:
            type: array
            collectionFormat: pipes
            items: {type: integer, format: int32, minimum: 1, maximum: 99, multipleOf: 2}
        - {name: sort, in: query, type: string, enum: [due, title], default: due}
        - {name: code, in: query, type: string, pattern: '^[a-z]+$', minLength: 2}
      responses: {'200': {description: Done, schema: {type: string}}}
parameters:
  Page: {name: page, in: query, type: integer}
  Unused: {name: size, in: query, required: true, type: integer}
responses:
  Refused: {description: Refused, schema: {type: string}}
  Unused: {description: Gone, schema: {type: string}}
securityDefinitions:
  key: {type: apiKey, in: header, name: X-Key, description: A key}
  login: {type: basic}
  member:
    type: oauth2
    flow: accessCode
    authorizationUrl: /authorize
    tokenUrl: /token
    scopes: {read: Read}
