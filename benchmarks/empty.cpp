// The program that the start of the binary is measured against.
int main() {}
