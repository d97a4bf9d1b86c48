//! Primitives that call on the operating system, for SRFI 19, 106 and 170, and `(junco process)`.
//! Each returns a vector if the system refuses: see `runtime/src/system`.

use super::Info;
use crate::types::Types;

const fn call(name: &'static str, args: u8) -> Info {
    Info::new(name, args, args)
}

table! { system_natives:
    call("%system-constant", 1).returns(Types::FIXNUM) => system::constant;
    call("%read-clock", 1) => system::own_process::read_clock;
    call("%zone-offset", 1).returns(Types::FIXNUM) => system::own_process::zone_offset;

    call("%umask", 0).returns(Types::FIXNUM) => system::own_process::umask;
    call("%set-umask!", 1) => system::own_process::set_umask;
    call("%current-directory", 0) => system::own_process::current_directory;
    call("%set-current-directory!", 1) => system::own_process::set_current_directory;
    call("%nice", 1) => system::own_process::nice;
    call("%process-identity", 0) => system::own_process::identity;
    call("%user-info", 1) => system::own_process::user;
    call("%group-info", 1) => system::own_process::group;
    call("%set-environment-variable!", 2) => system::own_process::set_variable;
    call("%delete-environment-variable!", 1) => system::own_process::delete_variable;

    call("%open-file", 5) => system::files::open;
    call("%fd->port", 3) => system::files::adopt;
    call("%create-directory", 2) => system::files::create_directory;
    call("%create-fifo", 2) => system::files::create_fifo;
    call("%create-hard-link", 2) => system::files::create_hard_link;
    call("%create-symlink", 2) => system::files::create_symlink;
    call("%read-symlink", 1) => system::files::read_symlink;
    call("%rename-file", 2) => system::files::rename;
    call("%delete-directory", 1) => system::files::delete_directory;
    call("%set-file-owner", 3) => system::files::set_owner;
    call("%set-file-times", 3) => system::files::set_times;
    call("%set-file-mode", 2) => system::files::set_mode;
    call("%truncate-file", 2) => system::files::truncate;
    call("%file-info", 2) => system::files::status;
    call("%directory-files", 1) => system::files::directory_files;
    call("%real-path", 1) => system::files::real_path;
    call("%file-space", 1) => system::files::free_space;
    call("%terminal?", 1).returns(Types::BOOLEAN) => system::files::is_terminal;

    call("%start-process", 3) => system::children::start;
    call("%process-channel", 2) => system::children::channel;
    call("%process-wait", 1) => system::children::wait;

    call("%make-client-socket", 3) => system::sockets::connect;
    call("%make-server-socket", 3) => system::sockets::listen;
    call("%socket-accept", 1) => system::sockets::accept;
    call("%socket-send", 3) => system::sockets::send;
    call("%socket-recv", 3) => system::sockets::receive;
    call("%socket-shutdown", 2) => system::sockets::shut_down;
    call("%socket-close", 1) => system::sockets::close;
    call("%socket-channel", 2) => system::sockets::channel;
}
