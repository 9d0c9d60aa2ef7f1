openapi: 3.1.0
info: {title: Ferry, version: 1.0.0}
components:
  requestBodies:
    Booking:
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Booking'}
          example: {pin: '1234'}
  responses:
    Booking:
      description: Booked
      content:
        application/json:
          schema: {$ref: '#/components/schemas/Booking'}
          examples:
            sound: {value: {id: a}}
            #! warning[example-invalid] expected the property `id`
            bare: {value: {}}
            #! warning[example-invalid] `pin` is `writeOnly`
            leaky: {value: {id: a, pin: '1234'}}
  schemas:
    Booking:
      required: [id, pin]
      properties: {id: {type: string, readOnly: true}, pin: {type: string, writeOnly: true}}
    Blank:
      type: string
      #! warning[example-invalid] the example is empty
      example:
    #! warning[example-invalid] found `null`
    Spelt: {type: string, example: null}
    #! warning[example-invalid] format `uri`
    Site: {type: string, format: uri, examples: ['https://example.com/', '{root}/a', our site]}
    #! warning[example-invalid] format `duration`
    Crossing: {type: string, format: duration, examples: [PT1H30M, P2W, 90 minutes]}
    Car: {required: [plate], properties: {kind: {}, plate: {}}}
    Bike: {properties: {kind: {}}}
    Vehicle:
      oneOf: [{$ref: '#/components/schemas/Car'}, {$ref: '#/components/schemas/Bike'}]
      discriminator: {propertyName: kind, mapping: {car: Car}}
      examples:
        - {kind: car, plate: a}
        - {kind: Bike}
        #! warning[example-invalid] expected the property `plate`
        - {kind: car}
        #! warning[example-invalid] a tag that the discriminator knows
        - {kind: boat}
    Row:
      allOf: [{prefixItems: [{type: string}]}]
      anyOf: [{contains: {const: 7}}, true]
      unevaluatedItems: false
      examples:
        - [a, 7, 7]
        #! warning[example-invalid] found `8`
        - [a, 7, 8]
    Cabin:
      anyOf: [{properties: {beds: {type: integer}}}, {properties: {view: {type: boolean}}}]
      unevaluatedProperties: false
      examples:
        - {beds: 2, view: true}
        #! warning[example-invalid] no property `view`
        - {beds: 2, view: sea}
    List:
      $id: https://example.com/ferry/list
      items: {$dynamicRef: '#entry'}
      $defs: {entry: {$dynamicAnchor: entry}}
      examples: [[1, a]]
    Names:
      $id: https://example.com/ferry/names
      $ref: list
      $defs: {name: {$dynamicAnchor: entry, type: string}}
      #! warning[example-invalid] found `1`
      examples: [[a], [1]]
    Pasted:
      $schema: https://json-schema.org/draft/2020-12/schema
      $defs: {word: {type: string}}
      #! error[unresolved-reference] leads nowhere
      items: {$dynamicRef: '#/$defs/word'}
      #! warning[example-invalid] found `1`
      examples: [[1]]
