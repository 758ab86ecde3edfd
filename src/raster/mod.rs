//! Pictures that are not fax coded.
