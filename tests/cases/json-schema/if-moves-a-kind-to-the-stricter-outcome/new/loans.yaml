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
      properties: {kind: {enum: [book, film, map]}, code: {type: string}}
      if: {required: [kind], properties: {kind: {enum: [book, film]}}}
      then: {properties: {code: {maxLength: 2}}}
      else: {properties: {code: {maxLength: 4}}}
    Response:
      type: object
      properties: {kind: {enum: [book, film, map]}, code: {type: string}}
      if: {required: [kind], properties: {kind: {enum: [book, film]}}}
      then: {properties: {code: {maxLength: 2}}}
      else: {properties: {code: {maxLength: 4}}}
