//! Asks the system which user owns a TCP socket of this machine. Every answer is `None` where it does not say.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};

pub(crate) fn of_listener(address: SocketAddr) -> Option<u32> {
    let nowhere: IpAddr = match address.ip().to_canonical() {
        IpAddr::V4(_) => Ipv4Addr::UNSPECIFIED.into(),
        IpAddr::V6(_) => Ipv6Addr::UNSPECIFIED.into(),
    };
    of_connection(address, SocketAddr::new(nowhere, 0))
}

/// The owner of the end at `from`. One that has been closed may no longer have any.
#[cfg(target_os = "linux")]
pub(crate) fn of_connection(from: SocketAddr, to: SocketAddr) -> Option<u32> {
    use netlink_packet_core::{NLM_F_REQUEST, NetlinkMessage, NetlinkPayload};
    use netlink_packet_sock_diag::inet::{ExtensionFlags, InetRequest, SocketId, StateFlags};
    use netlink_packet_sock_diag::{AF_INET, AF_INET6, IPPROTO_TCP, SockDiagMessage};
    use rustix::net::{AddressFamily, RecvFlags, SendFlags, SocketFlags, SocketType, netlink, recv, send, socket_with};

    const LOOPBACK_INTERFACE: u32 = 1;
    const ANY_COOKIE: [u8; 8] = [0xff; 8];

    // A socket with a mapped address is filed under the IPv4 one.
    let socket_id = SocketId {
        source_address: from.ip().to_canonical(),
        source_port: from.port(),
        destination_address: to.ip().to_canonical(),
        destination_port: to.port(),
        interface_id: LOOPBACK_INTERFACE,
        cookie: ANY_COOKIE,
    };
    let mut request = NetlinkMessage::from(SockDiagMessage::InetRequest(InetRequest {
        family: if socket_id.source_address.is_ipv4() { AF_INET } else { AF_INET6 },
        protocol: IPPROTO_TCP,
        extensions: ExtensionFlags::empty(),
        states: StateFlags::all(),
        socket_id,
    }));
    request.header.flags = NLM_F_REQUEST;
    request.finalize();
    let mut bytes = vec![0; request.buffer_len()];
    request.serialize(&mut bytes);

    let kernel =
        socket_with(AddressFamily::NETLINK, SocketType::DGRAM, SocketFlags::CLOEXEC, Some(netlink::SOCK_DIAG)).ok()?;
    send(&kernel, &bytes, SendFlags::empty()).ok()?;
    // The kernel has answered by the time that `send` returns.
    let mut reply = [0; 4096];
    let (len, _) = recv(&kernel, &mut reply, RecvFlags::DONTWAIT).ok()?;
    let NetlinkPayload::InnerMessage(SockDiagMessage::InetResponse(response)) =
        NetlinkMessage::deserialize(&reply[..len]).ok()?.payload
    else {
        return None;
    };
    let found = response.header;
    // Without such a connection, the answer is about any listener on its port.
    let is_it = found.socket_id.destination_port == to.port();
    // A socket that has been closed has no inode, and is soon reported as root's, whoever had it.
    let has_owner = found.inode != 0 || found.uid != 0;
    (is_it && has_owner).then_some(found.uid)
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn of_connection(_from: SocketAddr, _to: SocketAddr) -> Option<u32> {
    None
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::net::{TcpListener, TcpStream};

    use super::*;

    #[test]
    fn a_listener_does_not_stand_in_for_a_connection() {
        let user = Some(rustix::process::geteuid().as_raw());
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let address = listener.local_addr().unwrap();
        let client = TcpStream::connect(address).unwrap();
        assert_eq!(of_listener(address), user);
        assert_eq!(of_connection(client.local_addr().unwrap(), address), user);
        assert_eq!(of_connection(address, address), None);
    }
}
