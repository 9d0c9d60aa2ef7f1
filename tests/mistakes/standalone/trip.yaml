$schema: http://json-schema.org/draft-07/schema#
$id: https://example.com/ferry/trip
$ref: '#/definitions/trip'
definitions:
  trip:
    markdownDescription: A keyword of another tool
    properties:
      from: {$ref: harbour}
      to: {$ref: 'https://example.com/ferry/harbour#code'}
      seat: {$ref: '#seat'}
      #! note[remote-reference] was not checked
      crew: {$ref: /people/crew}
      #! error[unresolved-reference] leads nowhere
      deck: {$ref: '#/definitions/deck'}
      #! warning[ref-siblings] `maxLength` beside `$ref` is ignored
      short: {$ref: '#seat', maxLength: 3, default: a}
      #! warning[no-effect] write the list under `items`
      legs: {prefixItems: [{}]}
      pair: {items: [{type: string}, true], additionalItems: false}
    dependencies: {from: [to]}
    #! warning[example-invalid] the property `to` beside `from`
    examples: [{from: {}}]
  #! warning[no-effect] did you mean `pattern`?
  seat: {$id: '#seat', type: string, patern: a}
