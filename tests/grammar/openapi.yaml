# Every field that OpenAPI 3.1 has outside schemas. Without the lines marked 3.1 it is OpenAPI 3.0.
openapi: 3.1.0
jsonSchemaDialect: https://json-schema.org/draft/2019-09/schema # 3.1
info:
  title: Loans
  summary: Lends books # 3.1
  description: Lends books to members
  termsOfService: https://example.com/terms
  contact: {name: Desk, url: 'https://example.com/desk', email: desk@example.com}
  license:
    name: MIT
    identifier: MIT # 3.1
  version: 1.0.0
externalDocs: {description: Guide, url: 'https://example.com/guide'}
tags: [{name: loans, description: Loans, externalDocs: {url: 'https://example.com/loans'}}]
servers:
  - url: https://example.com/{branch}/v1
    description: The library
    variables:
      branch: {default: north, enum: [north, south], description: The branch}
security: [{key: []}]
paths:
  /loans/{id}:
    summary: A loan
    description: One loan
    servers: [{url: /desk/v1}]
    parameters:
      - {name: id, in: path, required: true, style: label, schema: {type: string, maxLength: 9}}
    get:
      tags: [loans]
      summary: Read
      description: Reads a loan
      externalDocs: {url: 'https://example.com/read'}
      operationId: readLoan
      deprecated: true
      x-sunset: '2999-01-31'
      x-stability-level: beta
      x-owner: desk
      servers: [{url: /shelf/v1}]
      security: [{member: [read]}, {login: []}, {federated: []}]
      parameters:
        - name: fields
          in: query
          description: What to show
          required: true
          deprecated: true
          allowEmptyValue: true
          allowReserved: true
          style: pipeDelimited
          explode: true
          schema: {type: array, items: {type: string}}
          example: [due]
        - name: near
          in: cookie
          content: {application/json: {schema: {type: object}}}
          examples: {here: {summary: Here, description: Near here, value: {}}}
        - $ref: '#/components/parameters/Page'
      responses:
        '200':
          description: The loan
          headers:
            X-Due:
              description: The days
              required: true
              deprecated: true
              explode: true
              schema: {type: object}
            X-Left: {$ref: '#/components/headers/Left'}
          content:
            text/csv; charset=utf-16:
              schema: {type: string}
              example: a
          links:
            again:
              operationId: readLoan
              description: The same loan
              parameters: {id: $request.path.id}
              requestBody: none
              server: {url: /desk/v1}
        4XX: {$ref: '#/components/responses/Refused'}
        default: {description: Failed}
    put:
      requestBody:
        description: The form
        required: true
        content:
          multipart/form-data:
            schema:
              type: object
              properties: {cover: {type: string}}
            encoding:
              cover:
                contentType: image/png
                headers: {X-Size: {required: true, schema: {type: integer}}}
          application/x-www-form-urlencoded:
            schema:
              type: object
              properties: {tags: {type: array, items: {type: string}}}
            encoding:
              tags: {style: spaceDelimited, explode: true, allowReserved: true}
      responses: {'204': {description: Done}}
      callbacks:
        due:
          '{$request.query.url}':
            post:
              security: [{signature: []}]
              requestBody: {$ref: '#/components/requestBodies/Notice'}
              responses: {'204': {description: Seen}}
        lost: {$ref: '#/components/callbacks/Lost'}
  /fines:
    delete: {responses: {'204': {description: Done}}}
    options: {responses: {'204': {description: Done}}}
    head: {responses: {'204': {description: Done}}}
    patch: {responses: {'204': {description: Done}}}
    trace: {responses: {'204': {description: Done}}}
  /holds: {$ref: '#/components/pathItems/Holds'} # 3.1
webhooks: {returned: {post: {responses: {'204': {description: Seen}}}}} # 3.1
components:
  parameters:
    Page: {name: page, in: query, schema: {type: integer}}
    Unused: {name: size, in: query, required: true, schema: {type: integer}}
  headers:
    Left: {schema: {type: integer}}
    Unused: {required: true, schema: {type: integer}}
  requestBodies:
    Notice: {content: {text/plain: {schema: {type: string}}}}
    Unused: {required: true, content: {text/plain: {}}}
  responses:
    Refused: {description: Refused, content: {text/plain: {}}}
    Unused: {description: Gone, content: {text/plain: {}}}
  callbacks:
    Lost: {'{$request.query.lost}': {post: {responses: {'204': {description: Seen}}}}}
    Unused: {'{$request.query.unused}': {post: {responses: {'204': {description: Seen}}}}}
  pathItems: {Holds: {get: {responses: {'204': {description: Done}}}}} # 3.1
  examples:
    Far: {externalValue: 'https://example.com/far.json'}
  links:
    Unused: {operationRef: '#/paths/~1fines/delete'}
  securitySchemes:
    key: {type: apiKey, in: header, name: X-Key, description: A key}
    signature: {type: apiKey, in: header, name: X-Signature}
    login: {type: http, scheme: bearer, bearerFormat: JWT}
    federated: {type: openIdConnect, openIdConnectUrl: 'https://example.com/openid'}
    member:
      type: oauth2
      flows:
        implicit: {authorizationUrl: /authorize, scopes: {read: Read}}
        password: {tokenUrl: /token, scopes: {read: Read}}
        clientCredentials: {tokenUrl: /token, scopes: {read: Read}}
        authorizationCode:
          authorizationUrl: /authorize
          tokenUrl: /token
          refreshUrl: /refresh
          scopes: {read: Read}
