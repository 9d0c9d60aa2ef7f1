type: object
properties:
  note: {type: string, maxLength: 4}
