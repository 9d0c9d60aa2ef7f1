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
      anyOf:
        - allOf: [{$ref: '#/components/schemas/Returned'}, {$ref: '#/components/schemas/Stamp'}]
        - allOf: [{$ref: '#/components/schemas/Lent'}, {$ref: '#/components/schemas/Stamp'}]
    Lent:
      type: object
      required: [event]
      properties:
        event: {type: string, enum: [lent]}
        item: {$ref: '#/components/schemas/Item'}
    Returned:
      type: object
      required: [event]
      properties:
        event: {type: string, enum: [returned]}
        item: {$ref: '#/components/schemas/Item'}
    Item:
      type: object
      properties:
        note: {type: string, maxLength: 4}
    Stamp: {properties: {at: {type: string}}}
