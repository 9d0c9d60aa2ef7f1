swagger: '2.0'
info: {title: Loans}
paths:
  /items:
    get:
      responses:
        '200': {description: Done, schema: {$ref: '#/definitions/Item'}}
definitions:
  Item:
    discriminator: kind
    required: [kind]
    properties: {kind: {type: string}}
  Volume:
    allOf: [{$ref: '#/definitions/Item'}]
