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
          content:
            application/json:
              schema: {$ref: '#/components/schemas/Response'}
components:
  schemas:
    Request: {type: string}
    Response:
      allOf:
        - properties: {item: {$ref: '#/components/schemas/Item'}}
        - properties:
            item:
              anyOf:
                - {type: object, required: [shelf], properties: {shelf: {type: string}}}
                - {type: object, required: [desk], properties: {desk: {type: string}}}
    Item:
      anyOf:
        - {type: object, required: [isbn], properties: {isbn: {type: string}}}
        - {type: object, required: [reel], properties: {reel: {type: string}}}
