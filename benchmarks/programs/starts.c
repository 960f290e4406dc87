// starts PROGRAM INPUT COUNT THREADS: starts and reaps a program, and does nothing else.
#include <fcntl.h>
#include <pthread.h>
#include <spawn.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/wait.h>

static atomic_int left;

static void *work(void *arguments) {
    char **words = arguments, *command[] = {words[1], 0}, *environment[] = {0};
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, 0, words[2], O_RDONLY, 0);
    while (atomic_fetch_sub(&left, 1) > 0) {
        pid_t child;
        int status;
        if (posix_spawn(&child, words[1], &files, 0, command, environment)) exit(1);
        if (waitpid(child, &status, 0) < 0 || status) exit(1);
    }
    return 0;
}

int main(int count, char **words) {
    if (count != 5) return 2;
    left = atoi(words[3]);
    int threads = atoi(words[4]);
    pthread_t workers[threads];
    for (int i = 0; i < threads; i++) pthread_create(&workers[i], 0, work, words);
    for (int i = 0; i < threads; i++) pthread_join(workers[i], 0);
}
