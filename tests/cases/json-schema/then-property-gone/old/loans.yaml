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
      if: {properties: {kind: {const: film}}, required: [kind]}
      then: {properties: {minutes: {type: integer}, rating: {type: string}}}
      properties:
        kind: {type: string, enum: [book, film]}
    Response:
      type: object
      if: {properties: {kind: {const: film}}, required: [kind]}
      then: {properties: {minutes: {type: integer}, rating: {type: string}}}
      properties:
        kind: {type: string, enum: [book, film]}
