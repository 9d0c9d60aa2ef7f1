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
      oneOf:
        - {required: [event], properties: {event: {const: lent}, days: {type: integer, maximum: 9}}}
        - {required: [event], properties: {event: {const: renewed}, days: {type: integer}}}
    Response:
      oneOf:
        - {required: [event], properties: {event: {const: lent}, days: {type: integer, maximum: 9}}}
        - {required: [event], properties: {event: {const: renewed}, days: {type: integer}}}
