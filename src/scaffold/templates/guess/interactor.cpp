// Called as `interactor INPUT OUTPUT ANSWER`. What it writes to stderr explains the verdict.
#include <fstream>
#include <iostream>

int main(int, char **arguments) {
    long long secret, guess;
    std::ifstream(arguments[1]) >> secret;
    for (int turn = 0; turn < 30; turn++) {
        if (!(std::cin >> guess)) {
            std::cerr << "a guess was expected\n";
            return 1;
        }
        std::cout << (secret < guess ? '<' : secret > guess ? '>' : '=') << std::endl;
        if (guess == secret) return 0;
    }
    std::cerr << "30 guesses were not enough\n";
    return 1;
}
