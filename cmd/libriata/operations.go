package main

// operations is all that Python can ask for.
var operations = map[string]operation{
	"predict": decoding(predict),
}
