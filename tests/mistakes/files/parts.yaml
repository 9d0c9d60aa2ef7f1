Port: {type: string}
